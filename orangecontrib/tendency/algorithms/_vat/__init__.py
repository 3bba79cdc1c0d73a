"""VAT and its relatives: iVAT, sVAT, clusiVAT and coVAT, with their images and cuts."""
