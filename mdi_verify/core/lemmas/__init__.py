"""Proofs about random variables, sums and integrals. docs/lemmas.md lists what they rest on."""
