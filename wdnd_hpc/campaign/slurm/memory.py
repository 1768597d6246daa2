"""How much memory to ask for with each core. The figures are from docs/benchmarks.md, with room to spare."""

import math
from contextlib import suppress

from wdnd_hpc.campaign.plan.settings import Campaign
from wdnd_hpc.errors import InputError
from wdnd_hpc.load import load_problem

WITHOUT_A_CAMPAIGN_MB = 1000
BASE_MB = 600
"""A worker that is compiling, and the rank that relays to it."""
MB_PER_LINK, MB_PER_LINK_PERIOD = 0.012, 0.0004
MB_PER_TASK = 0.001
"""For the process that leads."""
BOUND_MB = 1000


def megabytes_per_core(campaign: Campaign, shards: int) -> int:
    largest = 0.0
    for path in campaign.instances.values():
        with suppress(InputError, OSError):  # the sweep reports it, and does not run it
            network = load_problem(path).network
            periods = max(network.period_count, 8)
            largest = max(largest, network.link_count * (MB_PER_LINK + MB_PER_LINK_PERIOD * periods))
    if campaign.tasks.bound_time:
        largest = max(largest, BOUND_MB)
    return 100 * math.ceil((BASE_MB + largest + MB_PER_TASK * campaign.tasks.count / shards) / 100)
