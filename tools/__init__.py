"""Tools that build and test the book. They are not part of the installed package."""
