"""Looking for evidence against a claim. It only proposes; `core` decides."""
