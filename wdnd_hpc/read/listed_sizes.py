"""From a list of pipes and diameters to what is built."""

from typing import NamedTuple

import numpy as np

from wdnd_hpc.errors import InputError
from wdnd_hpc.model import Floats, Indices, Problem
from wdnd_hpc.model.options import Menu, Option
from wdnd_hpc.model.sizes import ABSENT, SAME_DIAMETER, Sizes, rows_in
from wdnd_hpc.text.messages import some, warn


class Listed(NamedTuple):
    links: Indices
    diameter: Floats
    """Of a duplicate, the new pipe's; 0 for a pipe that is omitted."""
    roughness: Floats
    """NaN where it is not given."""
    actions: list[Option | None]


def _implied(menu: Menu, own: tuple[float, float], listed: tuple[float, float], is_model: bool) -> Option:
    """The option that a diameter and a roughness stand for. A model lists its duplicates as pipes."""
    (bore, own_roughness), (diameter, roughness) = own, listed
    is_same = abs(diameter - bore) <= SAME_DIAMETER
    is_unlined = np.isnan(roughness) or np.isclose(roughness, own_roughness)
    fits = {
        Option.OMIT: diameter == 0,
        Option.KEEP: is_same and is_unlined,
        Option.RELINE: is_same and (np.isnan(roughness) or np.isclose(roughness, menu.reline_roughness)),
        Option.SIZE: diameter > 0,
        Option.DUPLICATE: diameter > 0 and not is_model,
    }
    fitting = [option for option, does in fits.items() if does]
    return next((option for option in fitting if option in menu.options), fitting[0])


def listed_sizes(problem: Problem, source: str, listed: Listed, is_model: bool = False) -> Sizes:
    """Pipes that are not listed are as in the file. A roughness that is not given is the catalogue's."""
    network, options, sizes = problem.network, problem.options, Sizes.in_file(problem)
    changed = np.abs(listed.diameter - network.diameter[listed.links]) > SAME_DIAMETER
    if len(fixed := np.setdiff1d(listed.links[changed], options.pipes)):
        raise InputError(f"{source} changes {network.link_ids[fixed[0]]}, which is fixed or is not a pipe.")
    if len(missing := np.setdiff1d(options.pipes, listed.links)):
        names = some([network.link_ids[link] for link in missing])
        warn(f"{source} leaves out pipe {names}, so the diameter in the network file is used there.")
    place_of = {link: place for place, link in enumerate(options.links.tolist())}
    unstated = np.zeros(len(options.links), dtype=np.bool_)
    for link, diameter, roughness, action in zip(listed.links.tolist(), *listed[1:], strict=True):
        if (place := place_of.get(link, len(options.pipes))) >= len(options.pipes):
            continue
        menu, own = options.menus[options.menu[place]], (network.diameter[link], network.roughness[link])
        if action is None:
            action = (
                Option.SIZE
                if options.are_sizes_alone
                else _implied(menu, own, (diameter, roughness), is_model)
            )
        is_old = action in (Option.KEEP, Option.RELINE)
        if action not in menu.options and action is not Option.KEEP:
            raise InputError(
                f"{source} has the option {action!s} for pipe {network.link_ids[link]}, which may only "
                f"{' or '.join(map(str, menu.options))}."
            )
        if (is_old and abs(diameter - own[0]) > SAME_DIAMETER) or (diameter == 0) != (action is Option.OMIT):
            raise InputError(
                f"{source} has the option {action!s} for pipe {network.link_ids[link]}, but a diameter of "
                f"{diameter * 1000:g} mm."
            )
        sizes.option[place], new = action, place_of.get(options.twins[place], place)
        sizes.diameter[new], sizes.diameter[place] = 0.0, 0.0 if action is Option.OMIT else own[0]
        sizes.roughness[place] = menu.reline_roughness if action is Option.RELINE else own[1]
        if action in (Option.SIZE, Option.DUPLICATE):
            new = new if action is Option.DUPLICATE else place
            sizes.diameter[new], unstated[new] = diameter, np.isnan(roughness)
            sizes.roughness[new] = own[1] if unstated[new] else roughness
    for index, menu in enumerate(options.menus):
        if menu.catalogue.roughness is not None:
            (places,) = np.nonzero(unstated & (np.r_[options.menu, options.menu[options.twinned]] == index))
            rows = rows_in(menu.catalogue, sizes.diameter[places], sizes.roughness[places])
            sizes.roughness[places[rows != ABSENT]] = menu.catalogue.roughness[rows[rows != ABSENT]]
    return sizes
