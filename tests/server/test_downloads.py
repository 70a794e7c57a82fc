"""The names of exported files."""

from tests.support.plans import add


async def test_a_download_is_named_after_its_plan_as_it_was_called_then(node):
    expected = {
        "Bay House": 'filename="Bay House.svg"',
        "Blåbær 2/3": "filename=\"p.svg\"; filename*=UTF-8''Bl%C3%A5b%C3%A6r%202%203.svg",
        '../"a"\r\nSet-Cookie: b\u202e': 'filename="a Set-Cookie b.svg"',
        "家" * 90: f"filename=\"p.svg\"; filename*=UTF-8''{'%E5%AE%B6' * 66}.svg",
        " ?. ": 'filename="p.svg"',
    }
    for name in expected:
        await node.patch(add("/name", name))
    for rev, header in enumerate(expected.values(), 1):
        response = await node.http.get("/v1/plans/p/export", params={"format": "svg", "rev": rev})
        assert response.headers["content-disposition"] == f"attachment; {header}"
