"""What a resource is worth: useful steps, efficiency, tariffs and imputed prices."""
