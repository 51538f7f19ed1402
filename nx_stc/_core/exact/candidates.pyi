from nx_stc._core.exact.catalogue import Catalogue

class Candidates:
    def __init__(self, catalogue: Catalogue, limit: int) -> None: ...
