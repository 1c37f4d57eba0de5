"""The tests of search quality: their cases, their reference values, and how bars are set."""
