"""What a heading says that its column holds, in Indonesian or English.

`words` is the mechanism. Each other module has the vocabulary of one subject.
"""

from hazard.io.headings.words import Heading, Vocabulary, is_unit, words_of

__all__ = ["Heading", "Vocabulary", "is_unit", "words_of"]
