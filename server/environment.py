"""What an operator sets by environment variable."""

import ipaddress
import os

BLAS_VARIABLES = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def own_variables() -> dict[str, str]:
    return {name: value for name, value in os.environ.items() if name.startswith("SIBRANK_")}


def listed(variable: str) -> list[str]:
    """The comma-separated values of a variable."""
    return [part.strip() for part in os.environ.get(variable, "").split(",") if part.strip()]


def ip_address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    """None for any name but localhost. Nothing is looked up."""
    try:
        return ipaddress.ip_address("127.0.0.1" if host.lower() == "localhost" else host.strip("[]"))
    except ValueError:
        return None


def is_loopback(host: str) -> bool:
    address = ip_address(host)
    return address is not None and address.is_loopback
