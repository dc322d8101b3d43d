"""Settings for nbgrader, which reads this file when it is run in this folder."""

from traitlets.config import get_config

c = get_config()
c.CourseDirectory.course_id = "lifetimes"

# A cell that runs for longer is interrupted, and its marks are lost.
c.Execute.timeout = 60

# If a student has deleted a test, put it back.
c.OverwriteCells.add_missing_cells = True
