"""What NetworkX says of our backend. Every `import networkx` loads this, so it imports nothing."""


def info() -> dict[str, object]:
    return {
        "backend_name": "spanflow",
        "project": "spanflow",
        "package": "spanflow",
        "short_summary": "Sparser spanners, on all cores.",
        "functions": {
            "spanner": {
                "additional_docs": "Builds the greedy spanner, which needs no seed.",
                "additional_parameters": {
                    "algorithm : str, optional": "'clusters' is faster, and keeps more edges. "
                    "The other keywords of `spanflow.spanner` are taken too.",
                },
            }
        },
    }
