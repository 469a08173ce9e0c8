"""Derivatives, asymptotic series and limits of terms."""
