"""The FE of a drawn section: from its geometry and loads to K, stress, life and collapse."""
