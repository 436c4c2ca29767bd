"""Everything that looks for a better allocation or a tighter bound. It only proposes; the checker decides."""
