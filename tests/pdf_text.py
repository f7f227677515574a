"""The words of a PDF, compared without white space, which it does not keep."""

from unicodedata import normalize

from pypdf import PdfReader


def pages(path):
    return [
        "".join(normalize("NFKC", page.extract_text()).split()) for page in PdfReader(path).pages
    ]


def has(text, *words):
    return all("".join(own.split()) in text for own in words)
