"""What a node counts, for Prometheus. No label holds a plan's id or a user's text."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import accumulate

from prometheus_client import CollectorRegistry, Counter, Gauge, ProcessCollector
from prometheus_client.core import HistogramMetricFamily
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString

_SECONDS = (0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10)


class Histogram(Collector):
    """For the event loop alone. The library's own takes locks, and 4% of an edit's time."""

    def __init__(
        self, name: str, help: str, buckets: Sequence[float], registry: CollectorRegistry
    ) -> None:
        self._name, self._help = name, help
        self._bounds = [*map(float, buckets), float("inf")]
        self._counts = [0] * len(self._bounds)
        self._sum = 0.0
        registry.register(self)

    def observe(self, value: float) -> None:
        self._counts[bisect_left(self._bounds, value)] += 1
        self._sum += value

    def collect(self) -> Iterator[HistogramMetricFamily]:
        buckets = zip(map(floatToGoString, self._bounds), accumulate(self._counts), strict=True)
        yield HistogramMetricFamily(self._name, self._help, list(buckets), self._sum)


class Metrics:
    def __init__(self) -> None:
        # Not the global registry, which belongs to the program that may be hosting us.
        self.registry = registry = CollectorRegistry()
        ProcessCollector(registry=registry)
        self.commit_seconds = Histogram(
            "collab_commit_seconds",
            "From the arrival of a batch's oldest command until the batch is stored",
            buckets=_SECONDS,
            registry=registry,
        )
        self.batch_size = Histogram(
            "collab_batch_size",
            "Events in one append",
            buckets=(1, 2, 5, 10, 20, 50, 100, 250, 500),
            registry=registry,
        )
        self.lag_seconds = Histogram(
            "collab_node_lag_seconds",
            "From another node's deciding an event until this node shows it",
            buckets=_SECONDS,
            registry=registry,
        )
        self.refusals = Counter("collab_refusals", "Refused commands", ["code"], registry=registry)
        self.slow_clients = Counter(
            "collab_slow_clients_closed", "Sockets closed for not reading", registry=registry
        )
        self.store_failures = Counter(
            "collab_store_failures", "Calls to Redis for a plan that failed", registry=registry
        )
        self.loads = Counter("collab_plan_loads", "Plans loaded from Redis", registry=registry)
        self.sockets = Gauge("collab_sockets", "Open sockets", registry=registry)
        self.open_plans = Gauge("collab_open_plans", "Plans in memory", registry=registry)
