"""Gomory cuts: tableaux, criteria, the recursion of Frank (1966), and a bench for criteria."""
