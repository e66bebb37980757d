"""The live desk: her own record of the real market. It estimates results, and judges only the file itself."""
