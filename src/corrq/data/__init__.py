"""Read measured jobs, as file -> table -> jobs, so that nothing is dropped or misread silently.

`read` is the way in. `files` tells formats apart, and `delimited`, `workbook`, `json_lines` and
`arrays` each give a `table` of Arrow columns. `collect` picks the `columns`, applies the `filters`
and parses `durations` and `stamps`. `log` derives the other times and orders the jobs, and `doubts`
warns where the result may mislead. Only `options` and `jobs` are light to import.
"""
