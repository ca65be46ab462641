"""MkDocs hooks that let one text serve both a code host and the site.

A page links to the rest of the repository by relative paths, such as ../plots/firm.png, which
MkDocs cannot follow. Each such file is added to the site under repository/, and the link is pointed
there. A link to a missing file then fails the strict build like any other.
"""

import json
import os
import re
from collections.abc import Callable
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

FOLDER = "repository"
OUTSIDE_PAGES = ("README.md", "CONTRIBUTING.md")
TEXT_SUFFIXES = ("", ".cff", ".csv", ".py", ".toml")  # a browser would download these
CODE_OR_LINK = re.compile(r"(?ms)^```.*?^```|`[^`]*`|(?<=\]\()(?P<path>[^\s:#)/][^\s:#)]*)(?=[#)])")


def on_config(config: MkDocsConfig) -> None:
    config.mdx_configs.setdefault("toc", {})["slugify"] = anchor_of


def on_files(files: Files, config: MkDocsConfig) -> None:
    docs = Path(config.docs_dir).resolve()

    def add(source: Path) -> None:
        place = place_of(source, docs)
        is_ours = source.is_relative_to(docs.parent) and source.is_file()
        if is_ours and not source.is_relative_to(docs) and place not in files.src_uris:
            files.append(File.generated(config, place, abs_src_path=str(source)))

    for name in OUTSIDE_PAGES:
        add(docs.parent / name)
    for page in files.documentation_pages():
        for found in CODE_OR_LINK.finditer(page.content_string):
            if found["path"]:
                add(target_of(found["path"], page))


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    docs = Path(config.docs_dir).resolve()

    def moved(path: str) -> str:
        place = place_of(target_of(path, page.file), docs)
        return Path(os.path.relpath(place, Path(page.file.src_uri).parent)).as_posix()

    return with_plain_pipes(with_links(markdown, moved))


def on_post_build(config: MkDocsConfig) -> None:
    """Search weighs a heading lightly, and a definition does not repeat its term. So add it."""
    file = Path(config.site_dir, "search", "search_index.json")
    index = json.loads(file.read_text(encoding="utf-8"))
    for entry in index["docs"]:
        if entry["location"].startswith("glossary.html#"):
            entry["text"] = f"{entry['title']}: {entry['text']}"
    file.write_text(json.dumps(index), encoding="utf-8")


def anchor_of(heading: str, separator: str) -> str:
    """As code hosts make it, so that an anchor which passes here works there too."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", separator)


def target_of(path: str, page: File) -> Path:
    return (Path(str(page.abs_src_path)).parent / path).resolve()


def place_of(source: Path, docs: Path) -> str:
    """Where a file of the repository stands in the site."""
    if source.is_relative_to(docs):
        return source.relative_to(docs).as_posix()
    ending = ".txt" if source.suffix in TEXT_SUFFIXES else ""
    return f"{FOLDER}/{Path(os.path.relpath(source, docs.parent)).as_posix()}{ending}"


def with_links(markdown: str, moved: Callable[[str], str]) -> str:
    return CODE_OR_LINK.sub(lambda x: moved(x["path"]) if x["path"] else x[0], markdown)


def with_plain_pipes(markdown: str) -> str:
    """In a table, a code host needs a pipe in code escaped, and MkDocs would show the backslash."""

    def unescaped(row: re.Match[str]) -> str:
        return re.sub(r"`[^`]*`", lambda code: code[0].replace("\\|", "|"), row[0])

    return re.sub(r"(?m)^\|.*", unescaped, markdown)
