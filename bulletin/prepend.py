"""Puts a note or the news at the top of a page or mail that is already rendered.

Because this works on finished text, it needs no chart to be redrawn, and it holds for a user's own templates.
"""

import re

# Where an insert goes, in order of preference. The built-in page has the comment.
_OPENINGS = (r"<!-- news -->", r"<main\b[^>]*>", r"<body\b[^>]*>", r"^")


def into_html(page: str, fragment: str) -> str:
    """The page with `fragment` at the top of its content, above any earlier insert."""
    matches = (re.search(opening, page, re.IGNORECASE) for opening in _OPENINGS)
    position = next(match for match in matches if match).end()
    return f"{page[:position]}\n{fragment}{page[position:]}"


def into_text_mail(text: str, fragment: str) -> str:
    """The text of a mail with `fragment` as its first paragraph. The first line stays the subject."""
    subject, _, body = text.partition("\n")
    return f"{subject}\n\n{fragment.strip()}\n\n{body.lstrip()}"
