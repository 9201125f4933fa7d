"""The samplers of other libraries."""
