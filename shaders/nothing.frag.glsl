// Transform feedback rasterises nothing, but a program needs both stages.
void main() {}
