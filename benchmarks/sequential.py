"""A sequential plan's average sample at good quality, over the single plan's sample."""

from collections import defaultdict
from itertools import product

import numpy as np

import qcplan

GOOD = (0.001, 0.01, 0.04, 0.1)
TIMES_WORSE = (2, 3, 4, 6, 9, 15, 30, 60)
RISKS = ((0.05, 0.10), (0.05, 0.05), (0.10, 0.10), (0.01, 0.10))


def main():
    ratios = defaultdict(list)
    for good, factor, (producer, consumer) in product(GOOD, TIMES_WORSE, RISKS):
        if good * factor < 0.7:
            test = qcplan.AttributeTest(good * factor, good)
            risks = {"producer_risk": producer, "consumer_risk": consumer}
            single = qcplan.design(test, **risks)
            plan = qcplan.design(test, kind=qcplan.Sequential(), **risks)
            ratios[min(single.c, 3)].append(plan.producer.asn / single.n)
    print("| The single plan's c | Requirements | Median ratio | Greatest | Above 0.75 |")
    print("|---|---|---|---|---|")
    for c, found in sorted(ratios.items()):
        figures = f"{np.median(found):.2f} | {max(found):.2f} | {sum(r > 0.75 for r in found)}"
        print(f"| {c}{' or more' * (c == 3)} | {len(found)} | {figures} |")


if __name__ == "__main__":
    main()
