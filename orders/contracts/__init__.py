from orders.contracts.summary import Contract, contracts

__all__ = ["Contract", "contracts"]
