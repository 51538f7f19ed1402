"""Small edits to a stored result."""


def mutate(values, rng):
    if not values:
        return
    i = rng.randrange(len(values))
    if rng.random() < 0.2:
        del values[i : rng.choice([i + 1, None])]
    elif isinstance(values[i], list):
        mutate(values[i], rng)
    else:
        values[i] = rng.choice(
            [values[i] + 1, values[i] - 1, -1, 0, 2 * values[i], rng.choice(values)]
        )
