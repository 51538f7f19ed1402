"""Vertices that a file refers to by number."""

from dataclasses import dataclass, field

from nx_stc._files.text import Text


@dataclass
class Numbering:
    """From 1 to `count`, unless the file has listed their `ids`."""

    text: Text
    count: int
    ids: dict[str, int] = field(default_factory=dict)

    @classmethod
    def declared(cls, text: Text, line: int, word: str) -> "Numbering":
        return cls(text, text.node_count(line, text.integer(line, word)))

    def vertex(self, line: int, word: str) -> int:
        if word in self.ids:
            return self.ids[word]
        is_plain = word.isdecimal() and len(word) < 10
        number = int(word) if is_plain else self.text.integer(line, word)
        v = self.ids.get(str(number), -1) if self.ids else number - 1
        if not 0 <= v < self.count:
            raise self.text.error(
                line, f"vertex {number} is not among the file's {self.count} vertices"
            )
        return v

    def ends(self, line: int, words: list[str]) -> tuple[int, int]:
        if len(words) < 2:
            raise self.text.error(line, f"expected two vertices, not {' '.join(words)[:60]!r}")
        return self.vertex(line, words[0]), self.vertex(line, words[1])
