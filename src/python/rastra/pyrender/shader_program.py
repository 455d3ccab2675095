"""Scripts import this to put shaders of their own into pyrender."""

from .renderer import NO_SHADER_CACHE

raise ImportError(NO_SHADER_CACHE)
