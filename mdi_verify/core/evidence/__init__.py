"""Each kind of evidence, and how it is checked. Nothing else says `proved` or `refuted`."""
