"""A day-ahead book from a caller's file. It needs no pandas."""

from terminal.frames.arguments import File, content_of
from terminal.matching.day_ahead import book_json
from terminal.matching.day_ahead.book import Book


def read_book(content: File) -> Book:
    """The book in a JSON file, which may be gzipped. Give the file's name or its bytes.

    A fault in the book raises `BrokenBook`.
    """
    return book_json.read_book(content_of(content, book_json.MAX_BOOK_BYTES))
