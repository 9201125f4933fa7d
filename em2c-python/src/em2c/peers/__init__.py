"""The samplers of other libraries, as plugins. Each imports its library only when it runs."""

from . import blackjax_mclmc, dynesty, emcee, nautilus, nutpie, pocomc

__all__ = ["blackjax_mclmc", "dynesty", "emcee", "nautilus", "nutpie", "pocomc"]
