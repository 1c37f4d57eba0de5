import gzip

import pytest

from hillwalk import HillwalkWarning, InputError, Numbers, as_numbers, read_text, suggest

TEXT = "name\nZürich\nMálaga\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_every_unicode_form_gives_the_same_text(write, encoding, newline, pack):
    assert read_text(write("file", pack(TEXT.replace("\n", newline).encode(encoding)))) == TEXT


def test_a_western_code_page_is_read_but_not_silently(write):
    with pytest.warns(HillwalkWarning, match='line 2: .*Windows-1252: "Zürich"'):
        assert read_text(write("file", TEXT.encode("cp1252"))) == TEXT


@pytest.mark.parametrize(("word", "codepage"), [("Москва", "cp1251"), ("Wrocław", "cp1250")])
def test_another_code_page_must_be_named(write, word, codepage):
    path = write("file", f"name\n{word}\n".encode(codepage))
    with pytest.raises(InputError, match=r"line 2: .*code page is unclear"):
        read_text(path)
    assert word in read_text(path, codepage)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (gzip.compress(b"1 2 3", mtime=0)[:-5], "damaged or cut short"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
    ],
)
def test_what_is_not_text_is_refused(write, content, expected):
    with pytest.raises(InputError, match=expected):
        read_text(write("file", content), "latin-1")


def test_utf8_with_a_stray_byte_is_not_taken_for_a_code_page(write):
    with pytest.raises(InputError, match="line 4"):
        read_text(write("file", TEXT.encode() + b"\xe9"))


def test_whole_numbers_stay_exact_and_fractions_become_floats():
    numbers = Numbers("9007199254740993 2\n1e3 2.0\n0.5 1", "file")
    assert [numbers.array(2, "a pair").tolist() for _ in range(3)] == [
        [2**53 + 1, 2],
        [1000, 2],
        [0.5, 1.0],
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 2\n3 nan", 'line 2: expected a number for the data, got "nan"'),
        ("1 2\n1e999 4", 'line 2: expected a finite number for the data, got "1e999"'),
        ("1 2\n\n3,5 4", 'line 3: expected a number for the data, got "3,5"'),
        ("1 2\n3 1_0", 'line 2: expected a number for the data, got "1_0"'),
        ("1 2\n3\n\n", "line 2: expected 4 numbers for the data, got only 3"),
        ("1 2\n3 4\n5", 'line 3: expected no more data, got "5"'),
    ],
)
def test_a_wrong_number_is_named_with_its_line(text, expected):
    numbers = Numbers(text, "file")
    with pytest.raises(InputError) as caught:
        numbers.array(4, "the data") is None or numbers.finish()
    assert str(caught.value) == f"file, {expected}"


@pytest.mark.parametrize("data", [[[1, 2], [3]], [["a"]], [[float("nan")]], [[None]], [1, 2], None])
def test_in_memory_data_is_checked(data):
    with pytest.raises(InputError, match="the matrix"):
        as_numbers(data, "the matrix", 2)


def test_choices_from_a_file_send_no_commands_to_the_terminal():
    assert suggest("Saw 1", ["Saw\n1"]) == 'did you mean "Saw 1"?'
    assert suggest("x", ["\x1b[32mSaw"]) == "the choices are  [32mSaw"
