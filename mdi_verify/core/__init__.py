"""The trusted core: it checks evidence against a statement, and alone proves or refutes."""
