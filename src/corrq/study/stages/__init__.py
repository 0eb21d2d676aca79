"""The steps of a case, as functions from typed values to typed values.

The rules' scripts call them one to a job, and `corrq.study.case` calls them in one process.
"""
