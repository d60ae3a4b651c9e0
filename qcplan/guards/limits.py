"""Sizes far above real use, beyond which qcplan refuses at once instead of hanging."""

FILE_BYTES = 200_000_000
UNPACKED_WORKBOOK_BYTES = 300_000_000
ROWS = 5_000_000
COLUMNS = 1_000
UNITS_IN_DATA = 10**12

SAMPLE_SIZE = 10**9
LOT_SIZE = 10**12
ACCEPTANCE_NUMBER = 10_000
# Beyond this, the OC curve is too steep for the grid on which doubt is averaged.
AVERAGED_ACCEPTANCE_NUMBER = 1_000
# Of the single plan for the same risks: the double and sequential searches grow with it.
STAGED_ACCEPTANCE_NUMBER = 120
STAGES = 500_000
MEASURED_UNITS = 1_000_000
# The exponential has a skewness of 2. Beyond that, the method for a skewed lot is untested.
SKEW = 2
# As many as fit on one work sheet.
DEFECT_CLASSES = 8
CHARACTERISTICS = 500
# The tables' largest sample is 3,150 units.
READINGS_ON_A_SHEET = 3_200
PRODUCT_FILE_BYTES = 10_000_000
# Pairs of counts, before and after a stage, summed over a plan's stages.
STAGE_TRANSITIONS = 20_000_000
OC_POINTS = 2_000
FAILED_UNITS_LISTED = 2_000
LOGO_BYTES = 10_000_000
LABEL_LENGTH = 200
REMARK_LENGTH = 2_000
UNITS_LISTED = 20_000
PLAN_FILE_BYTES = 100_000_000
LOG_WAIT_SECONDS = 60
BROWSER_SECONDS = 60
TESTER_SIZE = 10_000
TABLE_ROWS = 20_000
TABLE_COLUMNS = 400

# The web page.
UPLOAD_BYTES = 10_000_000
UNPACKED_UPLOAD_BYTES = 40_000_000
# A larger request is cut off unread, so its form cannot be shown again.
REQUEST_BYTES = 50_000_000
ANSWER_LENGTH = 400
WORK_SECONDS = 20
WORK_BYTES = 2_000_000_000
WORKERS = 4
QUEUE_SECONDS = 60
# Of each: uploads, plans and verdicts.
KEPT_ITEMS = 1_000
KEPT_BYTES = 100_000_000
PLANS_LISTED = 30
LOTS_LISTED = 200

REPLICATES = 10_000_000
SIMULATED_SAMPLE_SIZE = 100_000
SIMULATED_LIFETIMES = 2 * 10**9
STUDY_HOURS = 6
STUDY_ESTIMATORS = 30
STUDY_ROWS_A_SIZE = 2_000
STUDY_TIMES = 200
COMPONENTS = 100_000
SPARES = 50
JOBS = 256

BOOTSTRAP_FAILURES = 20_000
BOOTSTRAP_REPLICATES = 100_000
SEED = 2**53
