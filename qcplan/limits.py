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
# Pairs of counts, before and after a stage, summed over a plan's stages.
STAGE_TRANSITIONS = 20_000_000
OC_POINTS = 2_000
LOGO_BYTES = 10_000_000
LABEL_LENGTH = 200
PLAN_FILE_BYTES = 100_000_000
TESTER_SIZE = 10_000
TABLE_ROWS = 20_000
TABLE_COLUMNS = 400

REPLICATES = 10_000_000
SIMULATED_SAMPLE_SIZE = 100_000
SIMULATED_LIFETIMES = 2 * 10**9
BOOTSTRAP_FAILURES = 20_000
COMPONENTS = 100_000
SPARES = 50
JOBS = 256
BOOTSTRAP_REPLICATES = 100_000
SEED = 2**53
