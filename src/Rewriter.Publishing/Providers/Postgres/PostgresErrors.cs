using System.Security.Authentication;
using Npgsql;
using Rewriter.Diagnostics;
using Rewriter.Mappings;

namespace Rewriter.Publishing.Providers.Postgres;

/// <summary>Says whose fault an error is, by its SQLSTATE, and what to do about it.</summary>
internal static class PostgresErrors
{
    /// <summary>Whether the server will not have the SQL, whatever the rows.</summary>
    public static bool IsRefusal(PostgresException error) =>
        error.SqlState is ['4', '2', ..] or ['3', 'F', ..] or "0A000" or "55000" or "53200";

    /// <summary>Whether some row's values caused it.</summary>
    public static bool IsOnData(PostgresException error) =>
        error.SqlState is ['2', '1' or '2' or '3' or 'F', ..] or ['3', '8' or '9', ..] or ['P', '0', ..] or ['5', '4', ..];

    public static RewriterException OnConnecting(Exception error, string label)
    {
        var remedy = error switch
        {
            PostgresException { SqlState: "3D000" } => "Check the database's name.",
            PostgresException { SqlState: ['2', '8', ..] } =>
                "Check the user and the password (in the URL, PGPASSWORD or ~/.pgpass), and pg_hba.conf.",
            PostgresException => "Try again when the server is ready.",
            _ when error.GetBaseException() is AuthenticationException =>
                "Check sslmode, and give the server's certificate authority as sslrootcert.",
            _ when error.Message.Contains("password", StringComparison.OrdinalIgnoreCase) =>
                "Give the password in the URL, PGPASSWORD or ~/.pgpass.",
            _ => "Check the host, the port and sslmode, and that the server is running.",
        };
        return new("cannot-connect", null, $"Cannot connect to {label}: {Reason(error)}", remedy, Fault.Environment, error);
    }

    public static RewriterException Translate(Exception error, string label, Place? place)
    {
        var (code, fault, remedy) = (error as PostgresException)?.SqlState switch
        {
            null or ['0', '8', ..] or ['5', '7', 'P', ..] => (
                "connection-lost",
                Fault.Environment,
                "Run it again when the database is back."
            ),
            "40001" => (
                "query-cancelled",
                Fault.Environment,
                "Run it again. On a standby, turn hot_standby_feedback on or raise max_standby_streaming_delay."
            ),
            "57014" => ("query-cancelled", Fault.Environment, "Run it again, or raise statement_timeout for this role."),
            "25P03" => ("connection-lost", Fault.Environment, "Raise idle_in_transaction_session_timeout for this role."),
            "25006" or "25001" => ("not-read-only", Fault.Input, "A mapping may only read: take out what writes."),
            "42501" => ("permission-denied", Fault.Input, "Grant this role SELECT on what the query reads, or connect as another."),
            "22021" or "22P05" => (
                "bad-encoding",
                Fault.Input,
                "The text does not fit the database's encoding: mend it, or convert it in the query."
            ),
            "42601" when error.Message.Contains("\":\"", StringComparison.Ordinal) => ("bad-sql", Fault.Input, ColumnReference.Form),
            ['2', '1' or '2', ..] => ("query-failed", Fault.Input, "Change the query so that it copes with this data."),
            ['4', '2', ..] or ['0', 'A', ..] or ['P', '0', ..] or ['5', '4', ..] or ['2', not '5', ..] or ['3', ..] => (
                "bad-sql",
                Fault.Input,
                "Correct the SQL."
            ),
            _ => ("database-failed", Fault.Environment, "Run it again; if it fails again, see the server's log."),
        };
        var hint = (error as PostgresException)?.Hint;
        return new(code, place, $"{label}: {Reason(error)}", fault == Fault.Input && hint is not null ? hint : remedy, fault, error);
    }

    private static string Reason(Exception error)
    {
        var text = error switch
        {
            PostgresException refusal => refusal.MessageText,
            { InnerException: not null } => $"{error.Message} ({error.GetBaseException().Message.TrimEnd('.')})",
            _ => error.Message,
        };
        return text.EndsWith('.') ? text : text + ".";
    }
}
