from tests.bench.pairs import score


def test_edits_made_at_once_on_real_plans_give_the_rooms_of_one_order(corpus):
    files = sorted((corpus / "floorplanner").glob("*.fml"))[::6]
    tried, right, _ = score(files, walls=2)
    assert (len(tried), tried.total() > 60) == (3, True)
    assert right.total() >= 0.97 * tried.total()
