from random import Random

from collab.geometry.index import BoxIndex


def random_box(random):
    x, y = (random.uniform(-1, 1) * 10 ** random.uniform(1, 9) for _ in "xy")
    return x, y, x + 10 ** random.uniform(-2, 9), y + 10 ** random.uniform(-2, 9)


def test_a_search_finds_what_a_scan_finds_at_every_scale():
    random, index, boxes, hits = Random(1), BoxIndex(), {}, 0
    for item in range(600):
        boxes[item] = random_box(random)
        index.add(item, boxes[item])
        if item % 3 == 2:
            removed = random.choice(list(boxes))
            index.discard(removed)
            del boxes[removed]
        x0, y0, x1, y1 = query = random_box(random)
        expected = [
            key
            for key, b in boxes.items()
            if b[0] <= x1 and b[2] >= x0 and b[1] <= y1 and b[3] >= y0
        ]
        assert sorted(index.search(query)) == expected
        hits += len(expected)
    assert hits > 500


def test_a_search_among_long_parallel_boxes_looks_only_at_its_neighbours():
    index = BoxIndex()
    for row in range(2000):
        index.add(row, (0, row * 100, 1e9, row * 100 + 1))
    assert index.search((5e8, 1000, 5e8, 1001)) == [10]
    assert index.examined < 10
