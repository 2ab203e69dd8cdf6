"""Phrases in a language other than the current one."""

from engine.language import Language, Phrase


def worded(phrase: Phrase, language: Language) -> str:
    values = {key: worded(value, language) if isinstance(value, Phrase) else value for key, value in phrase.values}
    template: str = getattr(phrase, language)
    return template.format_map(values) if values else template
