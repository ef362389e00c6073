"""Scripts for building, and the throwaway cluster of the tests, the demo and the benchmarks."""
