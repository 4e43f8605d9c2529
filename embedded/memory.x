/* The start of the MPS2 AN386's memories, cut to those of a small Cortex-M4F. */
MEMORY
{
  FLASH : ORIGIN = 0x00000000, LENGTH = 512K
  RAM : ORIGIN = 0x20000000, LENGTH = 64K
}
