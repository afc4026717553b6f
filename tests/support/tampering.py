"""What someone with the database's password could do."""


def drop_triggers(database):
    with database.writing() as connection:
        if database.is_sqlite:
            names = connection.exec_driver_sql("SELECT name FROM sqlite_master WHERE type = 'trigger'").scalars().all()
        for statement in (
            [f"DROP TRIGGER {name}" for name in names]
            if database.is_sqlite
            else ["DROP FUNCTION refuse_change CASCADE"]
        ):
            connection.exec_driver_sql(statement)
