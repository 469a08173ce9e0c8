"""What each letter stands for, in the light of all the lines."""
