"""The iterated local search of Martinho, Melo and Sörensen (arXiv 2009.01197), and its variants.

| the paper's procedure     | here                                        |
| ------------------------- | ------------------------------------------- |
| Solution-Validation       | `Engine.test`                               |
| Initial-Solution          | `search.start.InitialSolution`              |
| Local-Search, Path-List   | `local_search.LocalSearch`, `path_list`     |
| Dispersed-Perturbation    | `perturbation.Perturbation.dispersed`       |
| Selection-Criterion       | `selection.selection_criterion`             |
| Concentrated-Perturbation | `perturbation.Perturbation.concentrated`    |
| Acceptance-Criterion      | `acceptance.acceptance_criterion`           |
| Simulation-Based-ILS      | `iterated.IteratedLocalSearch`              |
"""
