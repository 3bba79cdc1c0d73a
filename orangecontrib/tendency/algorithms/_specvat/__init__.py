"""SpecVAT, its count of clusters (ADNC) and visual clustering."""
