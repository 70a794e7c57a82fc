"""An event-sourced backend for editing floor plans together."""
