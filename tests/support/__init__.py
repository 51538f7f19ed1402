"""What several test files share: brute force, random problems and samples."""
