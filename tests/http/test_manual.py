import re
from urllib.parse import urljoin

import pytest


@pytest.mark.parametrize("language", ["en", "id"])
def test_help_opens_the_guides_in_the_viewers_language(client, language):
    [link] = re.findall(r'<a id="help" href="([^"]+)"', client.get(f"/?lang={language}").text)
    page = client.get(link)
    assert f'<html lang="{language}">' in page.text
    local = re.findall(r'(?:href|src)="(?!https?:|#)([^"#]+)', page.text)
    assert len(local) > 10
    for target in local:
        assert client.get(urljoin(str(page.url), target)).status_code == 200, target
    assert not re.search(r'src="https?:|<link [^>]*"https?:', page.text)


@pytest.mark.parametrize("name", ["missing.md", "..%2Fpyproject.toml", "example"])
def test_only_the_manuals_own_files_are_served(client, name):
    assert client.get(f"/help/{name}").status_code == 404
