"""What `verify` prints when the ledger is sound."""

from ..jobs.issue.verify import Verification


def summary(result: Verification) -> list[str]:
    """Lines that say how many entries were recomputed, and why each of the others was not."""
    lines = [f"The chain of {result.entries} entries is intact, and {result.recomputed} came out the same again."]
    if result.not_recomputed:
        lines.append(f"{result.not_recomputed.total()} had only their chain and inputs checked:")
        lines += [f"  {count} {reason}." for reason, count in sorted(result.not_recomputed.items())]
    if result.before_since:
        lines.append(f"{result.before_since} are from before --since, and had only their chain checked.")
    lines.append(f"Last hash: {result.last_hash}" if result.last_hash else "No live forecast has been issued yet.")
    return lines
