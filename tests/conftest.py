import importlib.util
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]

# The checkout is the package, whatever its folder is called.
spec = importlib.util.spec_from_file_location("rectilinear_minimax", ROOT / "__init__.py")
sys.modules[spec.name] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(sys.modules[spec.name])
