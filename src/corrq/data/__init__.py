"""Read measured jobs, as file -> table -> jobs, so that nothing is dropped or misread silently.

The rest of the library needs three modules: `options` and `jobs`, which are light to import, and
`read`. Behind them, `formats` give a `table` of Arrow columns. `collect` picks the `columns`,
applies the `filters`, parses the `values` into a `log`, and puts that through the `checks`.
"""
