# Reports made from the database.
