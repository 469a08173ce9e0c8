"""The prover, under the import path of the first release."""

from mdi_verify.prover import prove, recheck

__all__ = ["prove", "recheck"]
