using System.Text.RegularExpressions;
using Microsoft.Data.Sqlite;
using Rewriter.Diagnostics;
using Rewriter.Publishing.Reading.Rows;
using Rewriter.Publishing.Scaffolding;
using SQLitePCL;

namespace Rewriter.Publishing.Providers.Sqlite;

internal sealed partial class SqliteSnapshot : Snapshot
{
    // Asked every so many steps of a statement; sqlite3_interrupt would miss one that begins just after the token is cancelled.
    private const int Steps = 100_000;

    private const int DoubleQuotedStrings = 1013;

    private string? usedCollation;

    public SqliteSnapshot(Database database, SqliteConnection connection, CancellationToken cancellation)
        : base(database, connection, cancellation)
    {
        Handle = connection.Handle!;
        if (cancellation.CanBeCanceled)
        {
            raw.sqlite3_progress_handler(Handle, Steps, _ => cancellation.IsCancellationRequested ? 1 : 0, null);
        }

        // A view in the file may write a string in double quotes, which SQLite takes unless it was built not to.
        raw.sqlite3_db_config(Handle, DoubleQuotedStrings, 1, out _);
    }

    public sqlite3 Handle { get; }

    public ImmutableArray<string> MissingCollations { get; private set; } = [];

    /// <summary>The temporary tables that last as long as it does, by what they hold.</summary>
    public Dictionary<string, string> Copies { get; } = [];

    /// <summary>
    /// Begins the transaction, and gives the file's encoding. SQLite wants the collation of every column of a subquery, also of one that
    /// nothing compares. So each that only the file's own application has gets a stand-in, which fails the statement if it is used.
    /// </summary>
    public string Begin()
    {
        // The transaction sees the moment of its first read.
        var said = Texts("BEGIN; SELECT encoding FROM pragma_encoding; SELECT sql FROM sqlite_master WHERE sql LIKE '%collate%'");
        var names = said.Skip(1).SelectMany(sql => Collation().Matches(sql)).Select(match => match.Groups["name"].Value);
        MissingCollations = [.. names.Except(["BINARY", "NOCASE", "RTRIM"], StringComparer.OrdinalIgnoreCase)];
        foreach (var name in MissingCollations)
        {
            raw.sqlite3_create_collation(Handle, name, null, (strdelegate_collation)((_, _, _) =>
            {
                usedCollation = name;
                return 0;
            }));
        }

        return said[0];
    }

    /// <summary>All that a statement returns, as text.</summary>
    public List<string[]> Rows(string sql)
    {
        using var statement = Prepare(sql);
        var rows = new List<string[]>();
        while (Step(statement))
        {
            var columns = Enumerable.Range(0, raw.sqlite3_column_count(statement));
            rows.Add([.. columns.Select(i => raw.sqlite3_column_text(statement, i).utf8_to_string() ?? "")]);
        }

        return rows;
    }

    /// <summary>The same; null if SQLite will not have the SQL, or fails on the data.</summary>
    public List<string[]>? Try(string sql)
    {
        try
        {
            return Rows(sql);
        }
        catch (SqliteException e) when (e.SqliteErrorCode == raw.SQLITE_ERROR)
        {
            return null;
        }
    }

    public sqlite3_stmt Prepare(string sql)
    {
        Cancellation.ThrowIfCancellationRequested();
        SqliteException.ThrowExceptionForRC(raw.sqlite3_prepare_v2(Handle, sql, out var statement), Handle);
        return statement;
    }

    /// <summary>Gives whether there is another row.</summary>
    public bool Step(sqlite3_stmt statement)
    {
        var result = raw.sqlite3_step(statement);
        if (usedCollation is not null)
        {
            throw MissingCollation();
        }

        SqliteException.ThrowExceptionForRC(result, Handle);
        return result == raw.SQLITE_ROW;
    }

    public override int ReadEach(ParentStatement statement, RowBlock parents, RowSink sink, CancellationToken cancellation)
    {
        SqliteFeed.Run(this, statement.Print(input => $"?{input + 1}"), statement.Inputs, parents, sink, cancellation);
        return 1;
    }

    public override List<Table> Tables(List<Diagnostic> warnings) => SqliteTables.Read(this, warnings);

    public override void Confirm()
    {
        if (usedCollation is not null)
        {
            throw Database.Translate(MissingCollation());
        }
    }

    [GeneratedRegex("""\bCOLLATE\b\s*(?:(?<name>\w+)|["'`\[](?<name>[^"'`\]]+))""", RegexOptions.IgnoreCase)]
    private static partial Regex Collation();

    private SqliteException MissingCollation() =>
        new($"no such collation sequence: {Interlocked.Exchange(ref usedCollation, null)}", raw.SQLITE_ERROR);
}
