"""The jobs: solar map, points, reproduction, fitting, validation and siting."""
