"""From characters to trees, before it is known what any letter stands for."""
