"""From trees to terms and conditions."""
