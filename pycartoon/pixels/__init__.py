"""Any array or Pillow image to the 8-bit RGB that styles take, and back."""
