"""What the archive counts, for Prometheus."""

from prometheus_client import CollectorRegistry, Counter


class ArchiveMetrics:
    def __init__(self) -> None:
        self.events = _counter("events", "Events that this node sealed into segments")
        self.sleeps = _counter("sleeps", "Plans that this node put to sleep")
        self.wakes = _counter("wakes", "Plans that this node woke")
        self.written_bytes = _counter("written_bytes", "Bytes written to the archive")
        self.read_bytes = _counter("read_bytes", "Bytes read from the archive")
        self.failures = _counter("failures", "Calls to the archive that failed")

    def register(self, registry: CollectorRegistry) -> None:
        for counter in vars(self).values():
            registry.register(counter)


def _counter(name: str, help: str) -> Counter:
    return Counter(f"collab_archive_{name}", help, registry=None)
