"""From a campaign file and a results folder to the runs that are left."""
