"""The pattern language of Wakita and Okumura: rules over morphemes and phrases."""

from gecnn.japanese.patterns.rule_set import BUILTIN, Match, RuleSet

__all__ = ["BUILTIN", "Match", "RuleSet"]
