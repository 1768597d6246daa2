"""Tables, statistics, figures and a page, from the results of a campaign."""
