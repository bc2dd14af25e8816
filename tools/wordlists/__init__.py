"""The parts of build_lexicons.py.

`sources` fetches packages and `terms` merges and writes lists. `people`, `places` (with
`postcodes`) and `vocabulary` build the lexicons; `pools` regroups their data by country.
"""
